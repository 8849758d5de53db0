"""The course: instructor sources, and the tools that release and grade them."""

import sys

from .grader.old_names import OldNames

sys.meta_path.append(OldNames())

# jsonschema, under nbformat, does without this optional package, which spends two seconds of each
# command on building parsers for a format that notebooks do not use.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
