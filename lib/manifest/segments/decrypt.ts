// Segments that are encrypted whole with AES-128, under a key that the package itself offers (RFC 8216 5.2).
import { InputError } from "../../rule/input_error.ts";
import { type PackageFiles, readAll } from "../files.ts";
import { MAX_HELD_SIZE } from "../limits.ts";
import type { Location } from "../location.ts";
import type { Encryption } from "../model.ts";
import { type Content, heldContent } from "./feed.ts";

const BLOCK_SIZE = 16;

export class Decrypter {
  private readonly keys = new Map<string, Promise<CryptoKey | undefined>>();

  constructor(private readonly files: PackageFiles) {}

  /** Whether it has the key. A key server that refuses is neither a fault of the package nor a failure of the check. */
  async canRead({ key, iv }: Encryption): Promise<boolean> {
    return key !== undefined && iv !== undefined && await this.key(key) !== undefined;
  }

  /** Undefined if the key doesn't fit. Call it only if `canRead`. */
  async decrypt(content: Content, { key, iv }: Encryption): Promise<Content | undefined> {
    if (content.size > MAX_HELD_SIZE) return;
    const vector = new DataView(new ArrayBuffer(BLOCK_SIZE));
    vector.setBigUint64(0, iv! >> 64n);
    vector.setBigUint64(8, iv!);
    const bytes = await content.view(0, content.size) as Uint8Array<ArrayBuffer>;
    const clear = await crypto.subtle.decrypt({ name: "AES-CBC", iv: vector.buffer }, (await this.key(key!))!, bytes)
      .catch(() => undefined);
    return clear && heldContent(new Uint8Array(clear), content);
  }

  private key(location: Location): Promise<CryptoKey | undefined> {
    if (!this.keys.has(location.uri)) this.keys.set(location.uri, this.load(location));
    return this.keys.get(location.uri)!;
  }

  private async load(location: Location): Promise<CryptoKey | undefined> {
    const file = await this.files.openIfPossible(location);
    try {
      const bytes = file && await readAll(file, BLOCK_SIZE);
      // A page that is not served over HTTPS has no crypto.subtle.
      if (bytes?.length === BLOCK_SIZE) {
        return await crypto.subtle?.importKey("raw", bytes, "AES-CBC", false, ["decrypt"]);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    } finally {
      file?.close?.();
    }
  }
}
