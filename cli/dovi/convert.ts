// SKELETON
import type { Command } from "../command.ts";

export const convertCommand: Command = {
  summary: "-",
  operands: "",
  maxOperands: 0,
  options: {},
  run: () => Promise.resolve(2),
};
