"""Trial designs and monitoring rules: numbers in, numbers out."""
