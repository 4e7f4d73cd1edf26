export const plan = "wait";
