"""Almost model-free recovery, after Schneider and Trojani (2019)."""
