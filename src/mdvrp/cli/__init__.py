"""The `mdvrp` command: its flags, and what the terminal shows."""
