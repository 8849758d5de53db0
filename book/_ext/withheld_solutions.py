"""Choose solutions by their numbers, and take them out of a notebook."""

import copy
import re
from collections.abc import Callable, Collection

from nbformat import NotebookNode, v4

SOLUTION = re.compile(r"^#### Solution (\w+\.\d+)[ \t]*$", re.MULTILINE)
ENDS_A_SOLUTION = re.compile(r"#{1,4} ")
NOTICE = "*The solution is withheld.*"

# Gives the Markdown that stands in for a solution, from its number and its prose.
StandIn = Callable[[str, str], str]


def solutions_in(notebook: NotebookNode) -> list[str]:
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return [number for text in texts for number in SOLUTION.findall(text)]


def choose(request: str, numbers: list[str]) -> list[str]:
    """Return those of `numbers` that a request such as "2.3 9" or "all" names."""
    chapters: dict[str, list[str]] = {}
    for number in numbers:
        chapters.setdefault(number.partition(".")[0], []).append(number)
    meanings = {"ALL": numbers} | chapters | {one: [one] for one in numbers}
    chosen = set()
    for word in request.replace(",", " ").split():
        if word.upper() not in meanings:
            near = chapters.get(word.upper().partition(".")[0])
            kind = "That chapter has" if near else "The chapters with exercises are"
            raise ValueError(
                f"{word!r} is not an exercise (2.3), a chapter (9) or 'all'. "
                f"{kind} {', '.join(near or chapters)}."
            )
        chosen.update(meanings[word.upper()])
    return [number for number in numbers if number in chosen]


def without(
    original: NotebookNode,
    numbers: Collection[str],
    stand_in: StandIn = lambda number, prose: NOTICE,
) -> NotebookNode:
    """Return a copy with one line in place of each of those solutions."""
    notebook = copy.deepcopy(original)
    cells, notebook.cells, number = notebook.cells, [], None
    for cell in cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        heading = SOLUTION.search(text)
        if heading and heading[1] in numbers:
            if heading.start():
                raise ValueError(
                    f"{heading[0]} must start a cell: run `make tidy`."
                )
            number, prose = heading[1], ""
            name = f"withheld-{number.replace('.', '-')}"
            notebook.cells.append(v4.new_markdown_cell(id=name))
        elif ENDS_A_SOLUTION.match(text):
            number = None
        if number:
            prose += f"{text}\n"
            notebook.cells[-1].source = stand_in(number, prose)
        else:
            notebook.cells.append(cell)
    return notebook
