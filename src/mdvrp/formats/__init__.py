"""One module per file format. `reading` recognises files by content, `writing` by extension."""
