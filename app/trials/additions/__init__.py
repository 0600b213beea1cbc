"""What the statistician adds to the plan's reports. All of it is closed, and none of it is an amendment."""
