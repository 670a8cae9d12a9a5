"""A stand-in for an Android device, for the real adb to talk to. Nothing here is a phone."""
