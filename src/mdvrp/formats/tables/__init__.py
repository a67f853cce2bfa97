"""Tables as people keep them: sheets, titles, cells, unknown columns and matrices."""
