"""Fields that change in time, and the state that they leave behind."""
