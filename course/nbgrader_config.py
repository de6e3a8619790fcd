"""nbgrader reads this when it is started in this folder. See docs/teaching.md."""

import os
from pathlib import Path

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "fatigue"

# A rubric stands in its question's locked cell, so it comes back when the work is marked.
c.ClearMarkScheme.enforce_metadata = False

# The id's cell need not be one of nbgrader's, which adds none to a marked assignment.
c.ClearSolutions.enforce_metadata = False
c.GenerateAssignment.preprocessors.prepend(["course.assignments.with_points"])

# A cell is interrupted after so many seconds, and the next one runs. No tag exempts a test.
c.Execute.timeout = 30
c.Execute.skip_cells_with_tag = ""

# nbgrader gives nothing for a test that writes to stderr, as a harmless warning does.
os.environ["PYTHONWARNINGS"] = "ignore"

# Feedback shows marks and messages, but no hidden test, in a cell or a traceback, nor a rubric.
c.Execute.extra_arguments = [
    "--HistoryManager.hist_file=:memory:",
    "--InteractiveShell.xmode=Minimal",
    "--log-level=ERROR",
    # The id is known even if its cell fails, as `input` does here.
    "--IPKernelApp.exec_lines=import coursework; student = coursework.handed_in_by('')",
]
c.GenerateFeedback.preprocessors = [
    "course.marking.pages.as_text",
    "course.marking.pages.with_marks",
    "nbgrader.preprocessors.ClearMarkScheme",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]
# A student's output is shown as a picture or as text, never as HTML that could run.
c.NbConvertBase.display_data_priority = ["image/png", "image/jpeg", "text/plain"]
c.HTMLExporter.template_name = "basic"
c.HTMLExporter.template_file = str(Path(__file__).resolve().parent / "marking" / "page.html.j2")
