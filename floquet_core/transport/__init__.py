"""The double dot between leads and other baths."""
