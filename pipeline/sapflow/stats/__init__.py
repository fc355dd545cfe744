"""Statistics with SAS's conventions: arrays in, numbers out. NaN means not estimable."""
