using Xunit.Abstractions;

namespace TestRunner;

/// <summary>Collects what xunit finds, and prints what fails.</summary>
internal sealed class Tally : Xunit.LongLivedMarshalByRefObject, IMessageSink
{
    private readonly List<ITestCase> tests = [];

    public TaskCompletionSource<List<ITestCase>> Found { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource<ITestAssemblyFinished> Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool OnMessage(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestCaseDiscoveryMessage discovery:
                tests.Add(discovery.TestCase);
                break;
            case IDiscoveryCompleteMessage:
                Found.SetResult(tests);
                break;
            case ITestFailed failed:
                Console.WriteLine($"Failed: {failed.Test.DisplayName}\n{string.Join('\n', failed.Messages)}\n{failed.StackTraces[^1]}");
                break;
            case ITestAssemblyFinished finished:
                Finished.SetResult(finished);
                break;
        }
        return true;
    }
}
