"""From displays to pages to files. Nothing here computes a statistic."""
