"""What `vpa` and `sam` share: the catch, its biology and the surveys; further runs; and their tables and figures."""
