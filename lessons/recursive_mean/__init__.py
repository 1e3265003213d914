"""The recursive mean."""
