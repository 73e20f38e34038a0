// Takes the HDR10 values of another video.
import { isCodable, isCodableLight } from "../hdr10/syntax/convert.ts";
import type { Picture } from "../media/picture.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import type { Description } from "../validate/carriage/fixes.ts";
import type { TrackContext, TrackObserver } from "../validate/observer.ts";
import { validateWith } from "../validate/validate.ts";
import { statedColour } from "./codec_units.ts";

/** Static metadata comes with a key frame, and one of those comes within this many pictures. */
const PICTURES_TO_READ = 600;

/** The values of the first video track. The bitstream's win over the container's. */
export async function readHdr10(input: Input): Promise<Description> {
  const coded: Description = {};
  let entry: SampleEntry | undefined;
  let pictures = 0;
  let isTaken = false;
  const picture = ({ masteringDisplay, contentLight, format }: Picture): void => {
    pictures++;
    coded.display ??= masteringDisplay;
    coded.light ??= contentLight;
    coded.colour ??= format?.colour;
  };
  const observe = ({ track }: TrackContext): TrackObserver | undefined => {
    if (isTaken || track.auxiliary) return undefined;
    isTaken = true;
    return { configure: (first) => void (entry ??= first), picture, standIn: picture, end(): void {} };
  };
  const onProgress = (): boolean => pictures >= PICTURES_TO_READ || Boolean(coded.display && coded.light);
  const { reason, code } = await validateWith({ observe }, input, { onProgress });
  if (reason) throw new InputError(`The file of --hdr10-from can't be read. ${reason}`, { code });
  const [display, light] = [coded.display ?? entry?.masteringDisplay, coded.light ?? entry?.contentLight];
  if (!display && !light) {
    throw new InputError("The file of --hdr10-from has no mastering display and no MaxCLL.", { code: "no-hdr10" });
  }
  if ((display && !isCodable(display)) || (light && !isCodableLight(light))) {
    throw new InputError("The file of --hdr10-from has HDR10 values that are out of range.", { code: "value-refused" });
  }
  const stated = ({ primaries, transfer, matrix }: Description["colour"] = {}): Description["colour"] =>
    statedColour(primaries, transfer, matrix);
  return { display, light, colour: { ...stated(entry?.colour), ...stated(coded.colour) } };
}
