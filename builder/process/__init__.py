"""From a project's files to a result for each source, with the cache and the workers."""
