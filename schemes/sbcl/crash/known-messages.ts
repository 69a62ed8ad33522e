/** What the runtime's C code says about memory before it gives up. The first row that matches counts. */
import { ALLOCATOR_COMPLAINT, checkAdvice, corruptionRows, MessageTable } from '../../../src/plugin.js';

export const CHECK_ADVICE = checkAdvice(
  'dump the process with gcore while it waits in ldb, or save a core before then',
);
const corruption = corruptionRows([CHECK_ADVICE]);
const MORE_MEMORY = "raise the process's limit (ulimit -v, or its container's)";

export const knownMessages = new MessageTable([
  corruption(
    /no (?:transport|size|scavenge) function for object (?:at )?(\w+) \(widetag (\w+)\)/,
    'The collector followed the reference $1 to a word that ends in $2, which heads no object, so the reference is bad or a header was overwritten',
  ),
  corruption(
    /no (?:transport|size|scavenge) function for (?:object|widetag)|Un(?:expected|handled) widetag|Unrecognized heap object|Unexpected header \w+ on fixedobj|header not OK for code page/,
    'The collector met a word that heads no object, so a reference is bad or a header was overwritten',
  ),
  corruption(
    /unexpected forwarding pointer in scav\w+/,
    "The collector met a moved object's mark where a value belongs, so a reference is stale or leads into the middle of an object",
  ),
  corruption(
    /unboxed object in scavenge_control_stack/,
    'The collector met a header on the stack where a value belongs',
  ),
  corruption(
    /heap_scavenge failure|Final object pointer \w+, start/,
    "The objects on a page ran past its end, so one's header or length is wrong",
  ),
  corruption(
    /hash table not instance|hash_table table!=this table|invalid kv_vector|Mutated structure layout/,
    "The collector found a hash table's vector or a structure's layout overwritten",
  ),
  corruption(/Verify failed: (\d+) errors/, "SBCL's own check of the heap found $1 bad words"),
  {
    pattern: new RegExp(String.raw`(${ALLOCATOR_COMPLAINT.source})(?=[\s\S]{0,300}?in SBCL)`),
    meaning: 'The C library aborted the process with "$1", and SBCL only reports the signal',
    remedy:
      'look for foreign memory that is freed twice, used after it is freed, or overrun. The mistake is not in the Lisp heap',
  },
  {
    pattern: /SIGABRT received/,
    cause: 'unknown',
    meaning: 'Foreign code or another process aborted SBCL, which only reports the signal',
    remedy: 'read what was printed just before, such as a failed assertion or a complaint of malloc',
  },
  {
    pattern: /wanted \d+ bytes at (\w+), actually mapped at \w+/,
    meaning: 'SBCL could not start, because one of its spaces must lie at $1 and something else is mapped there',
    remedy: 'find what takes that address, such as a preloaded library, a sanitizer or an emulator',
    advice: ["Neither the heap's size nor a ulimit is the cause. The map of the process shows what is there."],
  },
  {
    pattern: /failed to (?:allocate|validate) (\d{1,7}) bytes at (0x\w+)(?=\s+\(hint: Try)/,
    meaning: 'SBCL could not start, because a small space of $1 bytes must lie at $2',
    remedy: "find what else is mapped there, or what forbids the mapping. The heap's size is not the cause",
  },
  {
    pattern:
      /failed to (?:allocate|validate) (\d+) bytes at (0x\w+)(?=\s+\(hint: Try)|Can't allocate 0x\w+ bytes for space (?!1\b)/,
    meaning: 'SBCL could not start, because the system refused it one of its spaces',
    remedy: `lower --dynamic-space-size, or ${MORE_MEMORY}`,
  },
  {
    pattern: /An mprotect call failed with ENOMEM/,
    meaning: 'The heap is split into more mappings than the kernel allows a process',
    remedy: 'raise vm.max_map_count',
  },
  {
    pattern: /No more immobile pages available|Immobile space exhausted/,
    meaning: 'The immobile space, which holds code, symbols and layouts, is full',
    remedy: 'compile or define less at run time. A larger --dynamic-space-size will not help',
  },
  {
    pattern: /Ran out of pages for GC-private conses|Needed more space to GC/,
    kind: 'heap-exhausted',
    cause: 'unknown',
    meaning: 'The collector had no free page for its own work',
    remedy: 'keep less alive, or raise --dynamic-space-size',
  },
  {
    pattern: /malloc\(\d+\) failure|can't create initial thread/,
    meaning: 'The system refused SBCL memory outside the Lisp heap',
    remedy: `lower --dynamic-space-size or --control-stack-size, or ${MORE_MEMORY}`,
  },
  {
    pattern: /malloc\(\) of (\d+) bytes failed/,
    meaning: 'The C library refused make-alien $1 bytes of foreign memory',
    remedy: `ask for less, free what was made earlier, or ${MORE_MEMORY}. A larger --dynamic-space-size will not help`,
  },
  {
    pattern: /--dynamic-space-size argument (?:is out of range|\S+ is too large)|dynamic space too large/,
    meaning: 'The heap that was asked for is more than this build can have',
    remedy: 'lower --dynamic-space-size. A number with no unit counts megabytes',
  },
  {
    pattern: /maximum interrupt nesting depth \(\d+\) exceeded/,
    meaning: 'Each attempt to handle a fault or an error caused another, until SBCL gave up',
    remedy: 'look for the first one, which is printed before this',
  },
  {
    pattern: /Signal (?:7|10) received(?= \(PC)|bus error at #X\w+/,
    kind: 'fault',
    cause: 'unknown',
    meaning: 'The program touched a mapping that has nothing behind it',
    remedy: 'look for a mapped file that was cut short or replaced, or a full /dev/shm',
  },
  {
    pattern: /Unhandled SIGILL at (\w+)/,
    kind: 'fault',
    cause: 'unknown',
    meaning: 'The processor found no instruction that it knows at $1',
    remedy: 'look for a bad function pointer, or for a library that was built for another processor',
  },
  {
    pattern: /Thread local storage exhausted/,
    meaning: 'SBCL stopped with "Thread local storage exhausted"',
    remedy: 'bind fewer distinct special variables, or start it with a larger --tls-limit',
    advice: [
      'Each symbol that is ever bound dynamically takes a slot in every thread, and never gives it back.',
      'Look for progv, or code compiled at run time, that binds fresh symbols. No limit is enough for a loop of those.',
    ],
  },
  {
    pattern: /#<invalid object #x([\dA-Fa-f]+)>/,
    kind: 'printed-object',
    meaning:
      "The debugger found the word 0x$1, which is tagged as a reference but leads to no object in Lisp's spaces, and put a stand-in in its place",
    remedy: 'look for an object that was built in foreign memory, or a stale word',
    advice: ['An error that names the invalid object is about the stand-in, and not about the word.', CHECK_ADVICE],
  },
]);
