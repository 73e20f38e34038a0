// SKELETON
export interface Target {
  name: string;
}

export function parseTarget(name: string): Target {
  return { name };
}
