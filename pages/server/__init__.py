"""What stands between the browser and the answers: routes, workers and uploads."""
