// What the page and its worker say to each other.

/** A file that the user chose. Its path has the folders that were dropped with it. */
export interface ChosenFile {
  path: string;
  file: File;
}

export interface Job {
  files: ChosenFile[];
  require: string[];
  strict: boolean;
}

export type Reply =
  | { kind: "progress"; path: string; fraction: number }
  | { kind: "report"; summary: string; html: string; json: string }
  | { kind: "failure"; message: string };
