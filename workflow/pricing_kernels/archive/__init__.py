"""The archive for a journal, and its verification."""
