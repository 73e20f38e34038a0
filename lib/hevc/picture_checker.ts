import type { CheckContext } from "../media/checker.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { DpbChecker } from "./dpb_checker.ts";
import { PictureOrder, type PicturePlace } from "./picture_order.ts";
import { DecodedPicture, type Reference, ReferencePictures } from "./reference_pictures.ts";
import { sequenceKeepsItsSets, sequenceKeepsItsTools } from "./rules/activation.ts";
import { KEPT_REFERENCE_RULES, LONG_TERM_REFERENCE_RULES } from "./rules/kept_references.ts";
import {
  type History,
  nestedSubLayerType,
  PICTURE_ORDER_RULES,
  RANDOM_ACCESS_RULES,
  startsWithIrap,
} from "./rules/picture_order.ts";
import { REFERENCE_RULES, type ReferenceSet, SWITCHING_RULES } from "./rules/references.ts";
import { isIrap, isNonDiscardable, isRadl, isRasl, isTrailing, Nal } from "./syntax/nal.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";
import type { Sps } from "./syntax/sps.ts";

/** A repeated order count is looked for among this many pictures. */
const RECENT_PICTURES = 64;
/** Keeps memory bounded where no picture of sub-layer 0 comes. */
const MAX_PREVIOUS_PICTURES = 256;

/** Checks each picture against those before it: its order, its references and its room in the DPB. */
export class PictureChecker {
  readonly order: PictureOrder = new PictureOrder();
  private readonly references = new ReferencePictures();
  private sequence: ActiveSets | undefined;
  /** Undefined from a lost picture to the next IRAP picture, since all between would only repeat that fault. */
  private history: History | undefined;

  constructor(private readonly context: CheckContext, private readonly dpb: DpbChecker) {}

  /** Takes a picture at its first slice header. */
  picture(au: AccessUnit, header: SliceHeader, sets: ActiveSets): PicturePlace {
    const { findings } = this.context;
    const { nalType: type, temporalId } = au;
    const { sps } = sets;
    if (this.order.atStart) findings.check(startsWithIrap, { type, first: au.picture.index === 0 });
    const place = this.order.next(type, temporalId, header, sps);
    if (!place.startsSequence && this.sequence && sets !== this.sequence) {
      const change = { before: this.sequence, now: sets };
      findings.check(sequenceKeepsItsSets, change);
      if (sps === change.before.sps) findings.check(sequenceKeepsItsTools, change);
    }
    let restarts = place.startsSequence || sps !== this.sequence?.sps || !this.history;
    this.sequence = sets;
    if (restarts) this.restart(type, sps);
    if (!this.history) return place;

    let { history } = this;
    const current = new DecodedPicture(place.poc, type, temporalId, au.picture.index);
    if (isIrap(type)) enterIrap(history, current, restarts);
    const ordered = { current, sps, history };
    findings.checkAll(PICTURE_ORDER_RULES, ordered);
    if (!isTrailing(type)) findings.checkAll(RANDOM_ACCESS_RULES, ordered);
    if (temporalId > 0) findings.check(nestedSubLayerType, ordered);
    // Another stream was joined on here. Against the pictures before it, every later one would repeat that fault.
    if (type === Nal.CRA && current.poc <= history.lastOutputBeforeIrap) {
      this.restart(type, sps);
      enterIrap(history = this.history, current, restarts = place.joined = true);
    }
    remember(history, current, place.output);
    if (place.skipped || (isRasl(type) && history.irapStartsSequence)) return place;

    const mayBeUsual = type <= Nal.TRAIL_R && temporalId === 0 && !sps.long_term_ref_pics_present_flag &&
      !this.context.structs.inspecting;
    if (!mayBeUsual || !this.references.applyUsual(current, header, history.irap)) {
      const references = this.references.apply(current, header, sps);
      if (!restarts) this.checkReferences({ current, references, sps, history }, header);
      if (sps.long_term_ref_pics_present_flag) rememberForLongTerm(history, current, references);
    }
    this.dpb.store(au, current, place, this.references.pictures);
    this.references.add(current);
    return place;
  }

  /** Takes a picture of which no slice header could be read. */
  lostPicture(au: AccessUnit): void {
    if (this.order.atStart) {
      this.context.findings.check(startsWithIrap, { type: au.nalType, first: au.picture.index === 0 });
    }
    this.lose();
  }

  /** A picture has gone by unseen. */
  lose(): void {
    this.order.atStart = false;
    this.history = this.sequence = undefined;
    this.skipUntilIrap();
  }

  private checkReferences(subject: ReferenceSet, header: SliceHeader): void {
    const { findings } = this.context;
    findings.checkAll(REFERENCE_RULES, subject);
    if (subject.current.temporalId > 0) findings.checkAll(SWITCHING_RULES, subject);
    findings.checkAll(KEPT_REFERENCE_RULES, subject);
    if (header.long_term.length > 0) findings.checkAll(LONG_TERM_REFERENCE_RULES, subject);
  }

  private restart(type: number, sps: Sps): void {
    this.references.clear();
    this.history = undefined;
    if (!isIrap(type)) return this.skipUntilIrap();
    this.history = {
      irap: new DecodedPicture(0, type, 0, 0),
      irapStartsSequence: true,
      previousIrap: undefined,
      lastOutputBeforeIrap: -Infinity,
      lastOutput: -Infinity,
      highestPoc: -Infinity,
      lastRasl: -Infinity,
      firstRadl: Infinity,
      sawTrailing: false,
      recentPocs: [],
      previousPocs: new Set(),
    };
    this.dpb.restart(sps);
  }

  private skipUntilIrap(): void {
    const why = "They depend on a picture that is missing, encrypted or can't be read.";
    this.context.findings.skip(
      "after-damage",
      "the order and references of some pictures, up to the next IRAP picture",
      why,
    );
  }
}

function enterIrap(history: History, irap: DecodedPicture, startsSequence: boolean): void {
  history.previousIrap = startsSequence ? undefined : history.irap;
  history.irap = irap;
  history.irapStartsSequence = startsSequence;
  history.lastOutputBeforeIrap = history.lastOutput;
  history.lastRasl = -Infinity;
  history.firstRadl = Infinity;
  history.sawTrailing = false;
}

function remember(history: History, { poc, type }: DecodedPicture, output: boolean): void {
  if (output && poc > history.lastOutput) history.lastOutput = poc;
  if (poc > history.highestPoc) history.highestPoc = poc;
  if (isRasl(type) && poc > history.lastRasl) history.lastRasl = poc;
  if (isRadl(type) && poc < history.firstRadl) history.firstRadl = poc;
  if (isTrailing(type)) history.sawTrailing = true;
  if (history.recentPocs.push(poc) === 2 * RECENT_PICTURES) history.recentPocs.splice(0, RECENT_PICTURES);
}

function rememberForLongTerm({ previousPocs }: History, current: DecodedPicture, references: Reference[]): void {
  if (isNonDiscardable(current.type, current.temporalId)) {
    previousPocs.clear();
    for (const { picture } of references) if (picture) previousPocs.add(picture.poc);
  }
  if (previousPocs.size < MAX_PREVIOUS_PICTURES) previousPocs.add(current.poc);
}
