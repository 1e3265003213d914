"""Self-tuning control: estimate, design and act at every sample."""
