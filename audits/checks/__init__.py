"""`verify`: proving issued bills against the stored calls and tariffs. It changes nothing."""
