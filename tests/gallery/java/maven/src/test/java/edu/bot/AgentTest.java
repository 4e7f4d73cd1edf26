package edu.bot;

import org.junit.jupiter.api.Test;

class AgentTest {
  @Test
  void starts() throws Exception {
    Agent.main(new String[0]);
  }
}
