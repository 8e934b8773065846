using System.CommandLine;
using System.CommandLine.Help;
using FastCluster.Cli.Commands;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;

namespace FastCluster.Cli;

/// <summary>The options were wrong, whatever the input holds.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>Parses a command line, runs it, and turns every failure into one message and an exit code.</summary>
internal static class Application
{
    public const int BadInput = 1,
        BadUsage = 2,
        Interrupted = 130;

    public static Command Commands(Terminal terminal, CancellationToken cancellation)
    {
        var root = new Command("fastcluster", "Clusters tables and point clouds, missing values and all.") { new HelpOption(), new VersionOption() };
        foreach (var algorithm in Algorithm.All().Prepend(new AutoCommand()))
            root.Add(ClusterCommand.Create(algorithm, terminal, cancellation));
        root.Add(new StreamCommand(terminal, cancellation).Create());
        root.Add(new PredictCommand(terminal, cancellation).Create());
        root.Add(new InspectCommand(terminal, cancellation).Create());
        root.Add(EvaluateCommand.CreateAll(terminal, cancellation));
        root.Add(new ScoreCommand(terminal, cancellation).Create());
        root.Add(new GenerateCommand(terminal, cancellation).Create());
        root.Add(new CompletionCommand(root, terminal).Create());

        return root;
    }

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var root = Commands(terminal, cancellation);
        var parsed = root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
                throw new UsageException(parsed.Errors[^1].Message);
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Messages,
                    EnableDefaultExceptionHandler = false,
                }
            );
        }
        catch (UsageException failure)
        {
            terminal.Error(
                $"{failure.Message} See '{(parsed.CommandResult.Command == root ? "fastcluster" : $"fastcluster {arguments[0]}")} --help'."
            );
            return BadUsage;
        }
        catch (OperationCanceledException)
        {
            terminal.Error("Interrupted.");
            return Interrupted;
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            bool hasNoWords = failure is OutOfMemoryException and not InsufficientMemoryException;
            terminal.Error((hasNoWords ? "There is not enough memory for this input." : failure.Message) + MemoryAdvice(failure, parsed));
            return BadInput;
        }
    }

    /// <summary>Empty unless memory ran short.</summary>
    private static string MemoryAdvice(Exception? failure, ParseResult parsed) =>
        failure is null ? ""
        : failure is not OutOfMemoryException ? MemoryAdvice(failure.InnerException, parsed)
        : parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == MemoryBudget.OptionName) is not { } budget
            ? $" dbscan, kmeans and predict can work in pieces, with {MemoryBudget.OptionName}."
        : parsed.GetResult(budget) is null ? $" To work in pieces, give {MemoryBudget.OptionName}, such as 2GB."
        : $" Raise {MemoryBudget.OptionName}.";
}
