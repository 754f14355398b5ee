"""A user's file in, a report out."""
