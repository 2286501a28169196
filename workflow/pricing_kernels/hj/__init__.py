"""The Hansen-Jagannathan distance with shrinkage, after Ren and Shimotsu (2007)."""
