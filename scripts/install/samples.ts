/** An x265 encode of 24 pictures with HDR10. It passes. */
export const VIDEO: Uint8Array = Deno.readFileSync(new URL("../../vectors/hevc/pattern.hevc", import.meta.url));

/** Dolby Vision XML with one shot of three frames. */
export const XML = `<?xml version="1.0" encoding="UTF-8"?>
<DolbyLabsMDF><Version>5.1.0</Version><Outputs><Output><Video>
  <MasteringDisplay><PeakBrightness>1000</PeakBrightness><MinimumBrightness>0.005</MinimumBrightness></MasteringDisplay>
  <Shot>
    <Record><In>0</In><Duration>3</Duration></Record>
    <PluginNode><DVDynamicData><Level1 level="1"><ImageCharacter>0 0.4 0.7</ImageCharacter></Level1></DVDynamicData></PluginNode>
  </Shot>
</Video></Output></Outputs></DolbyLabsMDF>`;
