// The loop of crates/core/ngram/examples/queries.rs, over KenLM's probing model.
#include <cstdio>
#include <ctime>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "lm/model.hh"

int main(int count, char **paths) {
  if (count != 3) return 2;
  lm::ngram::Config config;
  config.messages = nullptr;
  const lm::ngram::ProbingModel model(paths[1], config);
  const lm::WordIndex end = model.GetVocabulary().EndSentence();

  std::vector<lm::WordIndex> words;
  std::ifstream text(paths[2]);
  for (std::string line, word; std::getline(text, line); words.push_back(end)) {
    for (std::istringstream fields(line); fields >> word;) words.push_back(model.GetVocabulary().Index(word));
  }

  const std::clock_t start = std::clock();
  double total = 0;
  lm::ngram::State states[2];
  const lm::ngram::State *state = &model.BeginSentenceState();
  int free = 0;
  for (const lm::WordIndex word : words) {
    total += model.FullScore(*state, word, states[free]).prob;
    state = word == end ? &model.BeginSentenceState() : &states[free];
    free ^= 1;
  }
  std::printf("%zu %f %f\n", words.size(), double(std::clock() - start) / CLOCKS_PER_SEC, total);
}
