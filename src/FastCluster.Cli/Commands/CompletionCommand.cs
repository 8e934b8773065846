using System.CommandLine;
using System.CommandLine.Completions;
using FastCluster.Cli.Display;

namespace FastCluster.Cli.Commands;

/// <summary>
/// Prints a script that makes a shell ask this tool how a command line could go on. Where it has no answer, the shell offers files.
/// </summary>
internal sealed class CompletionCommand(Command root, Terminal terminal)
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _fastcluster() {
                local IFS=$'\r\n'
                COMPREPLY=($(fastcluster completion bash --line "${COMP_LINE:0:COMP_POINT}"))
            }
            complete -o default -F _fastcluster fastcluster
            """,
        ["zsh"] = """
            _fastcluster() {
                local -a found=(${(f)"$(fastcluster completion zsh --line "${(j: :)words[1,CURRENT]}")"})
                if (( $#found )); then compadd -a found; else _files; fi
            }
            (( $+functions[compdef] )) || { autoload -U compinit && compinit; }
            compdef _fastcluster fastcluster
            """,
        ["fish"] = """
            function __fastcluster_words
                fastcluster completion fish --line (commandline --current-process --cut-at-cursor | string collect)
            end
            complete --command fastcluster --condition 'count (__fastcluster_words) >/dev/null' --no-files --arguments '(__fastcluster_words)'
            """,
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName fastcluster -ScriptBlock {
                param($word, $command, $cursor)
                $length = $cursor - $command.Extent.StartOffset
                fastcluster completion powershell --line "$command".PadRight($length).Substring(0, $length)
            }
            """,
    };

    private readonly Argument<string> shell = new("SHELL") { Description = "The shell whose script to print." };
    private readonly Option<string?> line = new("--line") { Hidden = true };

    public Command Create()
    {
        shell.AcceptOnlyFromAmong([.. Scripts.Keys]);
        var command = new Command("completion", "Prints the script that completes commands and options in a shell.") { shell, line };
        command.SetAction(parsed =>
        {
            foreach (string text in parsed.GetValue(line) is { } typed ? WordsAfter(typed) : [Scripts[parsed.GetRequiredValue(shell)]])
                terminal.Output.WriteLine(text);
        });
        return command;
    }

    private static IEnumerable<string> ChoicesOf(Symbol symbol) => symbol.GetCompletions(CompletionContext.Empty).Select(choice => choice.Label);

    /// <summary>What the last word of a line, which is empty after a space, could become.</summary>
    private IEnumerable<string> WordsAfter(string typed)
    {
        string[] words = typed.Split(' ');
        var (command, before) = (root, words.SkipLast(1).Where(word => word.Length > 0).Skip(1).ToArray());
        foreach (string word in before)
            command = command.Subcommands.FirstOrDefault(inner => inner.Name == word) ?? command;

        var options = command.Options.Where(option => !option.Hidden);
        var waiting = options.FirstOrDefault(option =>
            option.Arity.MinimumNumberOfValues > 0 && option.Aliases.Append(option.Name).Contains(before.LastOrDefault())
        );
        var choices =
            waiting is not null ? ChoicesOf(waiting)
            : words[^1].StartsWith('-') ? options.Select(option => option.Name).Append("--help")
            : command.Subcommands.Select(inner => inner.Name).Concat(command.Arguments.SelectMany(ChoicesOf));
        return choices.Where(choice => choice.StartsWith(words[^1], StringComparison.Ordinal)).Distinct().Order(StringComparer.Ordinal);
    }
}
