"""RECIST 1.1 from lesions: `lesions` reads them, `rules` judges them, and `sums` and `response` are the endpoints."""
