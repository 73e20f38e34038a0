import { createHash } from "node:crypto";
import { parse } from "npm:@babel/parser@7.28.5";

/** One expression of a file, and what takes its place. */
export interface Mutant {
  /** Made from the text of the line and not from its number, so that it outlasts edits elsewhere. */
  id: string;
  path: string;
  line: number;
  start: number;
  end: number;
  original: string;
  replacement: string;
  /** Both forms can be evaluated without a side effect. */
  pure: boolean;
  /** It is evaluated once, when its module loads. */
  topLevel: boolean;
}

interface Node {
  type: string;
  start: number;
  end: number;
  loc: { start: { line: number } };
  operator?: string;
  value?: unknown;
  left?: Node;
  right?: Node;
  callee?: Node;
}

const OPERATORS: Record<string, string> = {
  ...{ "<": "<=", "<=": "<", ">": ">=", ">=": ">", "===": "!==", "!==": "===", "&&": "||", "||": "&&" },
  ...{ "+": "-", "-": "+", "*": "/", "/": "*", "%": "*", "<<": ">>", ">>": "<<", ">>>": "<<", "&": "|", "|": "&" },
  ...{ "+=": "-=", "-=": "+=" },
};
const HAS_EFFECT = /^(Call|OptionalCall|New|Assignment|Update|Await|Yield)Expression$/;
const NO_VALUES = ["key", "typeAnnotation", "returnType", "typeParameters", "loc", "extra"];

function childrenOf(node: Node): Node[] {
  if (node.type === "TSTypeAliasDeclaration" || node.type === "TSInterfaceDeclaration") return [];
  return Object.entries(node).filter(([key]) => !NO_VALUES.includes(key)).flatMap(([, value]) => value)
    .filter((child) => typeof child?.type === "string");
}

const isPure = (node: Node): boolean => !HAS_EFFECT.test(node.type) && childrenOf(node).every(isPure);

function replacementsOf(node: Node, parent: Node, text: (node: Node) => string): string[] {
  const { type, operator = "", left, right, callee } = node;
  const found: string[] = [];
  if (left && right && operator in OPERATORS) found.push(`(${text(left)}) ${OPERATORS[operator]} (${text(right)})`);
  if (type === "NumericLiteral") found.push(`${Number(node.value) + 1}`);
  if (type === "BooleanLiteral") found.push(`${!node.value}`);
  if (type === "UnaryExpression" && "!-".includes(operator)) found.push(`${operator}(${text(node)})`);
  if (callee && /^Math\.(min|max)$/.test(text(callee))) {
    found.push(text(node).replace(/min|max/, (name) => name === "min" ? "max" : "min"));
  }
  if (parent.type === "ExpressionStatement" && callee?.type !== "Super") found.push("void 0");
  return found;
}

/** Every mutant of a source file: a changed operator, number or truth value, or a statement left out. */
export function mutantsOf(path: string, source: string): Mutant[] {
  const lines = source.split("\n");
  const text = ({ start, end }: Node): string => source.slice(start, end);
  const seen = new Map<string, number>();
  const mutants: Mutant[] = [];
  const visit = (parent: Node, topLevel: boolean): void => {
    for (const node of childrenOf(parent)) {
      const { start, end, loc: { start: { line } } } = node;
      for (const replacement of replacementsOf(node, parent, text)) {
        const key = [path, lines[line - 1].trim(), replacement].join("\n");
        seen.set(key, (seen.get(key) ?? 0) + 1);
        const id = digest(`${key}\n${seen.get(key)}`).slice(0, 8);
        mutants.push({ id, path, line, start, end, original: text(node), replacement, pure: isPure(node), topLevel });
      }
      visit(node, topLevel && !/^(FunctionDeclaration|ClassBody)$/.test(node.type));
    }
  };
  const file = parse(source, { sourceType: "module", plugins: ["typescript"], attachComment: false });
  visit(file as unknown as Node, true);
  return mutants;
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

/** Each mutant draws its own lot, so that a seed picks nearly the same ones after the code has changed. */
export function draw(mutants: Mutant[], seed: number, count: number): Mutant[] {
  return mutants.map((mutant) => ({ mutant, lot: digest(`${seed} ${mutant.id}`) }))
    .sort((a, b) => a.lot < b.lot ? -1 : 1).slice(0, count).map(({ mutant }) => mutant);
}

export function mutated(source: string, { start, end, replacement }: Mutant): string {
  return `${source.slice(0, start)}(${replacement})${source.slice(end)}`;
}

/** The source with its behaviour unchanged, and with a call of `mutationProbe` around the place of each mutant. */
export function probed(source: string, mutants: Mutant[]): string {
  const outerFirst = mutants.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const insertions = [
    ...outerFirst.toReversed().map(({ end, pure, replacement }) => ({
      at: end,
      text: pure ? `, () => (${replacement}))` : ")",
    })),
    // Workers and child processes have no probe.
    ...outerFirst.map(({ start, id }) => ({
      at: start,
      text: `(globalThis.mutationProbe ?? ((_, value) => value))("${id}", `,
    })),
  ].sort((a, b) => a.at - b.at);
  return insertions.reduceRight((result, { at, text }) => result.slice(0, at) + text + result.slice(at), source);
}
