/** What SBCL itself takes of its heap. */
import type { RuntimeRoom } from '../lisp/heap-need.js';
import type { Architecture } from './build.js';
import { DEFAULT, isBefore } from './releases.js';

/** `sb-vm:next-free-page` of real builds when they start, in KiB, the newest first. */
const IMAGE_SIZES: Readonly<Record<Architecture, readonly (readonly [release: string, kibibytes: number])[]>> = {
  'x86-64': [
    ['2.6.4', 12_736],
    ['2.4.8', 12_096],
    ['2.4.5', 14_272],
    ['2.2.11', 16_992],
    ['2.2.9', 19_904],
    ['2.1.1', 25_120],
  ],
  arm64: [
    ['2.6.4', 26_624],
    ['2.5.2', 25_472],
    ['2.2.9', 32_704],
    ['2.1.1', 40_832],
  ],
  x86: [['2.2.9', 20_704]],
};

export function dynamicSpaceOption(mebibytes: number): string {
  return `--dynamic-space-size ${mebibytes}MB`;
}

/** In bytes, of any release. */
export function largestImage(architecture: Architecture): number {
  return 1024 * Math.max(...IMAGE_SIZES[architecture].map(([, kibibytes]) => kibibytes));
}

/** A release that was not measured is taken to be like the last one before it that was. */
export function runtimeRoom(architecture: Architecture, release = DEFAULT): RuntimeRoom {
  const sizes = IMAGE_SIZES[architecture];
  const [, kibibytes] = sizes.find(([measured]) => !isBefore(release, measured)) ?? sizes[sizes.length - 1];
  return { crossesPages: false, ownBytes: kibibytes * 1024, option: dynamicSpaceOption };
}
