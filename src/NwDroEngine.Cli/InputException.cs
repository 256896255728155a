namespace NwDroEngine.Cli;

/// <summary>Bad input or usage. The message names the cause, the place and the cure, and the tool exits with 2.</summary>
internal sealed class InputException(string message) : Exception(message);
