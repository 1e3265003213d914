"""The linear-quadratic regulator, and the Kalman filter as its mirror image."""
