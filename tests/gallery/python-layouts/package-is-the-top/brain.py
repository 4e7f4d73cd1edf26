PLAN = "wait"
