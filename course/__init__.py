"""The course: its assignments, the students' edition, and marking. See docs/teaching.md."""
