import type { Command } from 'commander';
import { LayoutError } from '../../support/errors.js';
import { chooseName } from '../../support/suggest.js';
import { addExamples } from '../options.js';
import { writeStandardOutput } from '../output.js';

const SHELLS = ['bash', 'zsh', 'fish'] as const;

/**
 * tab's own script for bash needs the bash-completion package, passes the typed line to `eval`, and completes neither
 * files nor what follows a colon. This one speaks the same protocol.
 */
const BASH_SCRIPT = `_layout() {
  local words reply typed
  # The dot keeps an empty last word.
  read -ra words <<< "\${COMP_LINE:0:COMP_POINT}."
  typed=\${words[\${#words[@]}-1]%.}
  COMPREPLY=()
  while IFS=$'\\t' read -r reply _; do
    case $reply in
      :0) compopt -o default 2>/dev/null ;;
      :6) compopt -o nospace 2>/dev/null ;;
      :*) ;;
      *)
        # Readline replaces only the end of the word, $2, from its last colon, @ or = on.
        [[ $typed == --*=* ]] && reply=\${typed%%=*}=$reply
        COMPREPLY+=("\${reply:\${#typed}-\${#2}}") ;;
    esac
  done < <(layout completion complete -- "\${words[@]:1:\${#words[@]}-2}" "$typed" 2>/dev/null)
}
complete -F _layout layout
`;

/** tab's own script for zsh cuts a choice at its first colon, and passes the text before an = to `eval`. */
const ZSH_SCRIPT = `#compdef layout
_layout() {
  local -a replies choices suffix
  local tab=$'\\t'
  replies=("\${(@f)$(layout completion complete -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null)}")
  compset -P 1 '--*='
  case $replies[-1] in
    :0) _files; return ;;
    :6) suffix=(-S '') ;;
  esac
  # _describe wants CHOICE:DESCRIPTION, with the choice's own colons quoted.
  choices=(\${\${replies[1,-2]%$tab}//:/\\\\:})
  choices=(\${choices/$tab/:})
  _describe layout choices "\${suffix[@]}"
}
if [[ $funcstack[1] == _layout ]]; then _layout "$@"; else compdef _layout layout; fi
`;

async function completion(typed: string, words: string[]): Promise<void> {
  // The scripts call back with `layout completion complete -- WORD…`.
  if (typed === 'complete') return writeStandardOutput(await (await import('../completions.js')).answer(words, SHELLS));
  const shell = chooseName('shell', typed, SHELLS);
  if (words.length > 0) throw new LayoutError(`name one shell, not ${words.length + 1}`);
  if (shell === 'fish') (await import('@bomb.sh/tab')).script(shell, 'layout', 'layout completion');
  else writeStandardOutput([shell === 'bash' ? BASH_SCRIPT : ZSH_SCRIPT]);
}

export function define(command: Command): void {
  command
    .description('print the script that makes a shell complete commands, types and targets')
    .argument('<shell>', SHELLS.join(', '))
    .allowExcessArguments()
    .action((shell: string) => completion(shell, command.args.slice(1)));
  addExamples(command, [
    'completion bash >> ~/.bashrc',
    'completion zsh >> ~/.zshrc   # after compinit',
    'completion fish > ~/.config/fish/completions/layout.fish',
  ]);
}
