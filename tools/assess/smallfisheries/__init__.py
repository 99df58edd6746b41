# For editors, which pass over a folder without it. Python uses the one in src/, and a wheel has no other.
