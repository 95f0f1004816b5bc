"""The page around the views: its link, its controls, and the actions that lead from one state to the next."""
