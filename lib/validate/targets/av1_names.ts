export const AV1_PROFILES: readonly string[] = ["Main", "High", "Professional"];
export const AV1_LEVELS: readonly string[] = "2.0 2.1 3.0 3.1 4.0 4.1 5.0 5.1 5.2 5.3 6.0 6.1 6.2 6.3".split(" ");
