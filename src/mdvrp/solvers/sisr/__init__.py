"""Slack induction by string removals (Christiaens and Vanden Berghe, 2020), for several depots."""
