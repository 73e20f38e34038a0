// The rules of Annex D.
export * from "./sei.ts";
