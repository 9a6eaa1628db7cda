"""What an instructor hands out: assignments and static pages."""
