"""For nbgrader's own commands, run from this folder."""

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "burnt-bridges"
c.Execute.timeout = 60
