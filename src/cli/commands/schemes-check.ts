import type { Target } from '../../targets/target.js';
import type { CommonOptions } from '../options.js';

export async function check(_targets: readonly Target[], _options: CommonOptions): Promise<void> {}
