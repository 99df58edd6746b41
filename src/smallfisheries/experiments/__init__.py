"""The book's own data and experiments: what a chapter and the ledger must compute in the same way."""
