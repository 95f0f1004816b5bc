"""What a visitor can set: the parameters, their units, typed entries, the frozen state and the presets."""
