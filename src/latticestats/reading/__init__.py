"""From a user's file or table to a checked field."""
