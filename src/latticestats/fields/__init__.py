"""A user's file in, a report out: readers, analysis and plots."""
