"""nbgrader reads this when it is started in this folder. See docs/teaching.md."""

import os

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "fatigue"

# A rubric stands in its question's locked cell, so it comes back when the work is marked.
c.ClearMarkScheme.enforce_metadata = False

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
]
c.GenerateFeedback.preprocessors = [
    "nbgrader.preprocessors.GetGrades",
    "course.marking.pages.as_text",
    "nbgrader.preprocessors.ClearHiddenTests",
    "nbgrader.preprocessors.ClearMarkScheme",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]
