"""Make a copy of a student's notebook that has each cell of its assignment once.

The student's cells keep their order, so that the copy runs as their notebook did.
"""

import copy
import re
from dataclasses import dataclass, field

import nbformat
from nbformat import NotebookNode

from ..assignments import NO_CODE, Assignment, is_answer, is_test, role
from .reading import Cell, is_blank, name_of, plain, wordings


@dataclass
class Repaired:
    """A notebook that nbgrader can mark."""

    notebook: NotebookNode = field(default_factory=NotebookNode)
    repairs: list[str] = field(default_factory=list)  #: what was done to it
    doubts: list[str] = field(default_factory=list)  #: what the teacher should look at
    work: list[str] = field(default_factory=list)  #: all that the student has written
    typed_id: str = ""


def repair(cells: list[Cell], assignment: Assignment) -> Repaired:
    """Return a tidy notebook with the student's work. `cells` is left as it is."""
    draft = _Draft(assignment, copy.deepcopy(cells))
    for cell in draft.cells:
        cell.name = name_of(cell, assignment)
    earlier = draft.has_earlier_questions()
    given = [name for name, cell in assignment.blank.items() if not is_answer(cell)]
    answers = [name for name in assignment.blank if name not in given]
    for name in given:
        draft.keep_one_given(name)
    for name in answers:
        draft.keep_one_answer(name)
    draft.restore_missing()
    for name in filter(draft.versions, answers):
        draft.find_answer(name)
    draft.put_tests_after_answers()
    return draft.finish(earlier)


@dataclass
class _Draft:
    """The cells, while they are being repaired."""

    assignment: Assignment
    cells: list[Cell]
    repairs: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def versions(self, name: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.name == name]

    def place(self, name: str) -> int:
        return self.cells.index(self.versions(name)[0])

    def has_earlier_questions(self) -> bool:
        """Tell whether the notebook was handed out before its questions were replaced."""
        text = plain(" ".join(cell.text for cell in self.cells))
        earlier = self.assignment.earlier
        return any(plain(wordings(self.assignment, name)[1]) in text for name in earlier)

    def keep_one_given(self, name: str) -> None:
        """Leave one version of a given cell. What the student wrote in it becomes their own."""
        versions = self.versions(name)
        if not versions:
            return
        original = next((cell for cell in versions if cell.labels[-1:] == (name,)), versions[0])
        known = [original.text, *wordings(self.assignment, name)]
        for cell in versions:
            if cell is not original:
                self.repairs.append(f"the cell {name} was copied")
                cell.name = ""
                if plain(cell.text) in map(plain, known):
                    self.cells.remove(cell)
        if own := self.written_in(original):
            self.repairs.append(f"the student wrote in the given cell {name}")
            after = own.kind == "markdown"
            self.cells.insert(self.cells.index(original) + after, own)
        if original.kind != self.assignment.blank[name].cell_type:
            self.repairs.append(f"the cell {name} had the wrong type")

    def written_in(self, cell: Cell) -> Cell | None:
        """Return what a student has added to a given cell, which nbgrader would overwrite."""
        given, known = self.assignment.blank[cell.name], wordings(self.assignment, cell.name)
        if plain(cell.text) in map(plain, known):
            return None
        if given.cell_type == "markdown":
            rests = [cell.text.replace(text, "") for text in known if text in cell.text]
            return Cell("markdown", rests[0].strip()) if rests else None
        if is_test(given) and not any(map(cell.defines, self.assignment.wanted.values())):
            return None
        return Cell("code", cell.text)

    def keep_one_answer(self, name: str) -> None:
        """Leave one version of an answer's cell, of the right type."""
        versions, kind = self.versions(name), self.assignment.blank[name].cell_type
        if not versions:
            return
        if len(versions) > 1:
            self.repairs.append(f"the cell {name} was copied")
        filled = [cell for cell in versions if not is_blank(cell, self.assignment, name)]
        # Of several attempts, one that the student has turned into text was put aside.
        attempts = [c for c in filled if kind in (c.kind, "markdown")] or filled
        kept = self.last_before_test(name, attempts) if attempts else versions[0]
        if kind == "markdown" and attempts:
            self.join(kept, attempts)
        for cell in versions:
            if cell is not kept:
                cell.name = ""
                if cell in self.cells and (cell not in filled or cell.text == kept.text):
                    self.cells.remove(cell)
        wanted = self.assignment.wanted.get(name)
        later = attempts[attempts.index(kept) + 1 :] if attempts else []
        if wanted and any(cell in self.cells and cell.defines(wanted) for cell in later):
            self.doubts.append(f"{name} is answered again below its test, which saw the first")
        if kept.kind != kind:
            self.repairs.append(f"the cell {name} had the wrong type")
            kept.kind = kind
            if kind == "code":
                kept.text = re.sub(r"(?m)^```.*\n?", "", kept.text)

    def last_before_test(self, name: str, attempts: list[Cell]) -> Cell:
        """Return the attempt that the student's test saw, or else the last of all."""
        names = list(self.assignment.blank)
        tests = [n for n in names[names.index(name) :] if is_test(self.assignment.blank[n])]
        if tests and self.versions(tests[0]):
            above = [c for c in attempts if self.cells.index(c) < self.place(tests[0])]
            attempts = above or attempts
        return attempts[-1]

    def join(self, answer: Cell, parts: list[Cell]) -> None:
        """Gather several cells of text into one answer."""
        answer.text = "\n\n".join(dict.fromkeys(part.text for part in parts))
        pictures = [part.attachments for part in parts if isinstance(part.attachments, dict)]
        answer.attachments = {name: each[name] for each in pictures for name in each}
        self.cells = [cell for cell in self.cells if cell is answer or cell not in parts]

    def restore_missing(self) -> None:
        """Put back each cell that is missing. A test goes below the student's own cells."""
        place, missing = 0, []
        for name, given in self.assignment.blank.items():
            if not self.versions(name):
                if not role(given):  # it only asks for the id, as earlier editions did not
                    continue
                while is_test(given) and place < len(self.cells) and not self.cells[place].name:
                    place += 1
                self.cells.insert(place, Cell(given.cell_type, given.source, name=name))
                missing.append(name)
            place = self.place(name) + 1
        if missing:
            self.repairs.append(f"missing cells were put back: {', '.join(missing)}")

    def find_answer(self, name: str) -> None:
        """Fill a blank answer from the student's own cells, or free a full one of its stub."""
        (cell,) = self.versions(name)
        if not is_blank(cell, self.assignment, name):
            stub = rf"(?m)^( *){re.escape(NO_CODE)} *$"
            if cell.kind == "code" and re.search(stub, cell.text):
                self.repairs.append(f"{NO_CODE} was left in {name}")
                cell.text = re.sub(stub, r"\1pass", cell.text)
        elif cell.kind == "markdown":
            self.find_text(cell)
        elif name in self.assignment.wanted:
            self.find_code(cell, self.assignment.wanted[name])

    def find_text(self, blank: Cell) -> None:
        """Take as the answer any text of the student's between its question and the next."""
        asks = [
            i
            for i, cell in enumerate(self.cells)
            if cell.name and cell.kind == "markdown" and not self.is_answer(cell)
        ]
        start = max((i for i in asks if i < self.cells.index(blank)), default=0)
        end = min((i for i in asks if i > start), default=len(self.cells))
        parts = [cell for cell in self.cells[start:end] if _is_own_text(cell)]
        if parts:
            self.repairs.append(f"the answer {blank.name} was in another cell")
            self.join(blank, parts)
        else:
            blank.text = self.assignment.blank[blank.name].source  # nbgrader's "No response"

    def find_code(self, blank: Cell, wanted: str) -> None:
        """Take as the answer another cell that defines it. The blank would undo that cell."""
        others = [
            cell
            for cell in self.cells
            if cell.defines(wanted) and (not cell.name or self.is_filled(cell))
        ]
        if not others:
            return
        self.repairs.append(f"the answer {blank.name} was in another cell")
        found = self.last_before_test(blank.name, others)
        self.cells.remove(blank)
        if found.name:
            blank.text = "# The answer is in the cell above."
            self.cells.insert(self.cells.index(found) + 1, blank)
        else:
            found.name = blank.name

    def is_answer(self, cell: Cell) -> bool:
        return bool(cell.name) and is_answer(self.assignment.blank[cell.name])

    def is_filled(self, cell: Cell) -> bool:
        return self.is_answer(cell) and not is_blank(cell, self.assignment, cell.name)

    def put_tests_after_answers(self) -> None:
        """Move a given cell of code down, if it would run before the answer that it needs."""
        answer = ""
        for name, given in self.assignment.blank.items():
            if given.cell_type != "code" or not self.versions(name):
                continue
            if is_answer(given):
                answer = name
            elif answer and self.place(name) < self.place(answer):
                self.repairs.append(f"the cell {name} stood above the answer {answer}")
                cell = self.cells.pop(self.place(name))
                self.cells.insert(self.place(answer) + 1, cell)

    def finish(self, earlier: bool) -> Repaired:
        """Build the notebook. All metadata, and all given text, are the teacher's."""
        source = self.assignment.source
        notebook = nbformat.v4.new_notebook(metadata=copy.deepcopy(source.metadata))
        for number, cell in enumerate(self.cells):
            notebook.cells.append(self.node(cell, earlier))
            notebook.cells[-1].id = "student" if cell.name == "student" else f"cell-{number}"
        unanswered = [c for c in self.cells if self.is_answer(c) and not self.is_filled(c)]
        if any(c.kind == "markdown" for c in unanswered) and any(map(_is_own_text, self.cells)):
            self.doubts.append("a written answer is blank, but there is text in other cells")
        work = [c.text.strip() for c in self.cells if self.is_filled(c) or not c.name]
        code = "\n".join(cell.text for cell in self.cells if cell.kind == "code")
        typed = re.findall(r"""(?m)^student *(?:: *str *)?= *(["'].*?["']|\d+\b)""", code)
        typed_id, repairs = "".join(typed[-1:]).strip("\"' "), list(dict.fromkeys(self.repairs))
        return Repaired(notebook, repairs, self.doubts, list(filter(None, work)), typed_id)

    def node(self, cell: Cell, earlier: bool) -> NotebookNode:
        """Return one cell of the copy."""
        node: NotebookNode
        if earlier and cell.name in self.assignment.earlier:
            # As a cell that nbgrader does not know, it is not replaced by today's question.
            node = nbformat.v4.new_markdown_cell(self.assignment.earlier[cell.name])
        elif cell.name:
            node = copy.deepcopy(self.assignment.blank[cell.name])
            node.source = cell.text if self.is_answer(cell) else node.source
        elif cell.kind == "code":
            node = nbformat.v4.new_code_cell(cell.text)
        else:
            node = nbformat.v4.new_markdown_cell(cell.text)
        if cell.attachments and node.cell_type == "markdown":
            node.attachments = cell.attachments
        return node


def _is_own_text(cell: Cell) -> bool:
    return not cell.name and cell.kind != "code" and bool(cell.text.strip())
