module.exports = { testEnvironment: 'jsdom', roots: ['jest', 'examples'], testRegex: '/jest/.*\\.test\\.[jt]sx?$' }
