"""The process: settings, admission, security, health, metrics, workers and shutdown."""
