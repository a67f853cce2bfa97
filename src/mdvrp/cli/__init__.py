"""The `mdvrp` command, and the jobs that the workflow runs."""
