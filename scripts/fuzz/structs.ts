// The functions of the library that take one struct or one payload.
import { numberedHdr10Plus } from "../fixtures/metadata.ts";
import * as api from "../../mod.ts";
import { largestMessage } from "../vectors/hdr10plus/build.ts";
import type { Case } from "./case.ts";
import { mutateJson } from "./mutate_text.ts";

const decoder = new TextDecoder();
const PICTURE = { width: 1920, height: 1080 };
const T35_HEADER_SIZE = 6;

const messages = [numberedHdr10Plus(1), api.encodeHdr10Plus(largestMessage())];
const rpuT35 = api.encodeRpu(api.defaultRpu(), "t35");
const simplified = api.encodeHdr10PlusDynamicMeta(api.newHdr10PlusDynamicMeta(400));

const BY_TYPE: Readonly<Record<string, readonly ((value: never) => unknown)[]>> = {
  AVDynamicHDRPlus: [
    api.avDynamicHDRPlusToT35,
    (value) => api.avDynamicHDRPlusToT35(value, { picture: PICTURE }),
    api.avDynamicHDRPlusT35Size,
    api.hdr10PlusDynamicMetaFromFull,
  ],
  Hdr10PlusDynamicMeta: [
    api.validateHdr10PlusDynamicMeta,
    api.encodeHdr10PlusDynamicMeta,
    api.hdr10PlusDynamicMetaToFull,
  ],
};

/** These functions trust their TypeScript types, so they get only what `validateStruct` has read. */
const ONCE_READ: Readonly<Record<string, (value: never, c: Case) => unknown>> = {
  SubLayerOrderingInfo: (value) => api.spsMaxLatencyPictures(value),
  SubLayerHrdParameters: (list: api.SubLayerHrdParameters[], c) =>
    list.map((cpb) => {
      const inferred = { hrd: "nal", vclFactor: 1000, nalFactor: 1100, max: 40_000 } as const;
      return c.pick([api.hrdBitRate, api.hrdCpbSize])(cpb, { scale: c.below(16), subPicHrdFlag: c.oneIn(2), inferred });
    }),
};

export function fuzzStructs(c: Case): unknown {
  const { name, bytes } = c.seed("struct");
  const seed = decoder.decode(bytes);
  const text = mutateJson(seed, c);
  c.onInput?.(`mutated ${name}`, new TextEncoder().encode(text));
  const [document, { type }] = [JSON.parse(text), JSON.parse(seed)];
  if (type in BY_TYPE && !c.oneIn(4)) return c.pick(BY_TYPE[type])(document?.value as never);
  const report = api.validateStruct(document, { require: c.maybe(["st2094-40"], 4) });
  return [report, ONCE_READ[document.type]?.(document.value as never, c)];
}

export function fuzzPayloads(c: Case): unknown {
  const mutate = (name: string, bytes: Uint8Array): Uint8Array => c.mutate({ name, bytes, isText: false });
  switch (c.below(6)) {
    case 0: {
      const metadata = api.decodeHdr10Plus(mutate("HDR10+ message", c.pick(messages)));
      const peak = api.hdr10PlusPeak(metadata, c.pick(["histogram", "histogram99", "max-scl-luminance"]));
      return [peak, api.hdr10PlusProfile(metadata), api.encodeHdr10Plus(metadata)];
    }
    case 1: {
      const payload = mutate("HDR10+ payload", c.pick(messages).subarray(T35_HEADER_SIZE));
      return api.avDynamicHDRPlusFromT35(payload, c.maybe(PICTURE));
    }
    case 2:
      return api.hdr10PlusDynamicMetaToFull(api.decodeHdr10PlusDynamicMeta(mutate("simplified HDR10+", simplified)));
    case 3:
      return api.rpuProfile(api.decodeRpu(mutate("T.35 RPU", rpuT35)).header);
    default: {
      const rpu = api.convertRpu(api.decodeRpu(c.mutated("rpu")), {
        mode: c.below(6) as api.RpuMode,
        crop: c.oneIn(2),
      });
      return [api.rpuCmVersion(rpu), api.enhancementLayerType(rpu), rpu];
    }
  }
}
