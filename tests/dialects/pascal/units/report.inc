writeln(total, ' ', Counter.total, ' ', Describe(1), ' ', Describe('a'))
