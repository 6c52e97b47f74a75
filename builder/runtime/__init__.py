"""The cache, workers, threads, progress, messages and saving."""
