title: spacy-cws
description: >-
  Train, evaluate, package and publish Chinese word segmenters and taggers. `spacy project run all` goes from the sample in
  assets/ to a wheel, offline. See docs/projects.md.

# Override as in: spacy project run corpus . --vars.corpus pku --vars.recipe crf
vars:
  corpus: gsdsimp # gsdsimp, gsd, gcdt, pku or msr
  recipe: default # a recipe's name, or a .cfg file
  data: assets/data # where downloads land, or a folder that has them already
  version: 0.1.0
  sighan_terms: not-accepted # "accepted" allows downloading the research-only SIGHAN files
  repo: "" # owner/name on the Hugging Face Hub
  publish_flags: --private # "" for a public repository
  ner_pos_steps: 2500
  work: work/teacher # the teacher's checkpoints and labels
  teacher_rounds: 3 # how often the segmenters' teacher reads the treebanks
  tagging_work: work/tagging # the text and the labels of the tagging workflow
  spacy_teacher: zh_core_web_md # its name or its folder
  bert_characters: 800000 # of model-labelled text, from which the taggers' BERT learns
  bert_parts: 1000 # the most parts of 2,000 sentences that it labels
  lac_python: .venv-lac/bin/python # that of an environment with LAC
  raw_text: assets/raw_text # a folder of your own unsegmented text, for the domain and distil workflows
  domain_base: default # the embedded model whose standard the domain model follows
  domain_model: models/domain # where that model is written
  own_corpus: assets/sample_train.txt # your own segmented corpus, for the distil workflow
  distilled_model: models/distilled # where that workflow's model is written
  github: https://raw.githubusercontent.com # or a mirror of it
  upstream:
    gsdsimp: UniversalDependencies/UD_Chinese-GSDSimp/eb3aed31ebb170897405ee5cd1db83a1a0b11864
    gsd: UniversalDependencies/UD_Chinese-GSD/200dbe8acf60ff0d194f2d30bf925c410eee762a
    hk: UniversalDependencies/UD_Chinese-HK/77ecd3ca188a59e53385f9fffd13219952187d03
    cfl: UniversalDependencies/UD_Chinese-CFL/c699eaa4603390a6a24314b1952177517cad0546
    ner: UniversalNER/UNER_Chinese-GSDSIMP/1f0307599dece7b83f4cba90ce9b63ef37a7b162
    sighan: yuikns/icwb2-data/873a51fa6234c644126d2f2c5c603a97809d2e49
    gcdt: logan-siyao-peng/GCDT/6846a7e21a3a91f29e1376fe4a0f27c4810f2f51/data/conllu

directories: [corpus, metrics, models, packages]

workflows:
  all: [train-sample, evaluate-sample, package-sample]
  corpus: [fetch, verify, convert, train, evaluate, package]
  publish: [fetch, verify, convert, train, evaluate, upload]
  embedded: [fetch-embedded, train-teacher, label-text, build-embedded]
  refresh: [fetch-embedded, relabel-text, build-embedded]
  tagging: [fetch-embedded, fetch-ner-pos, tagging-text, tagging-labels, tagging-bert, build-tagging]
  domain: [fetch-embedded, train-teacher, label-text, adapt]
  distil: [fetch-words, teach-own-corpus]
  papers: [fetch-sighan, reproduce-papers]
  benchmarks: [fetch-open, fetch-sighan, run-benchmarks]
  ner-pos: [fetch-ner-pos, convert-ner-pos, train-ner-pos-gsd, train-ner-pos-jieba, train-ner-pos-char, compare-ner-pos]

commands:
  - name: train-sample
    help: Train a segmenter on the sample
    script:
      - >-
        python -m spacy_cws train assets/sample_train.txt --dev assets/sample_dev.txt --recipe "${vars.recipe}"
        --output models/sample --set meta.name=cws_sample --set meta.version=${vars.version} --set meta.license=MIT
    deps: [assets/sample_train.txt, assets/sample_dev.txt]
    outputs: [models/sample]
    no_skip: true # a recipe may be a file that has changed

  - name: evaluate-sample
    help: Score it on the sample's development sentences
    script:
      - python -m training.score models/sample assets/sample_dev.txt metrics/sample
    deps: [models/sample, assets/sample_dev.txt]
    outputs: [metrics/sample.json, metrics/sample.html]

  - name: package-sample
    help: Build its wheel
    script:
      - python -m training.package models/sample packages
    deps: [models/sample]
    outputs: ["packages/zh_cws_sample-${vars.version}"]

  - name: fetch
    help: Download the corpus's files that the data folder lacks
    script:
      - >-
        python -m training.fetch "${vars.data}" ${vars.corpus} --github ${vars.github}
        --sighan-terms ${vars.sighan_terms}
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}"]
    no_skip: true

  - name: verify
    help: Check the corpus's files, by checksum or by content
    script:
      - python -m training.verify "${vars.data}" ${vars.corpus}
    deps: ["${vars.data}"]
    outputs: []

  - name: convert
    help: Write the corpus as train, dev and test .spacy files
    script:
      - python -m training.convert_corpus "${vars.data}" ${vars.corpus} corpus/${vars.corpus}
    deps: ["${vars.data}"]
    outputs: ["corpus/${vars.corpus}"]

  - name: train
    help: Train a segmenter on the corpus, with the corpus's licence and credits
    script:
      - python -m training.train_corpus corpus/${vars.corpus} "${vars.recipe}" models/${vars.corpus} ${vars.version}
    deps: ["corpus/${vars.corpus}"]
    outputs: ["models/${vars.corpus}"]
    no_skip: true # a recipe may be a file that has changed

  - name: evaluate
    help: Score it on the corpus's test set
    script:
      - python -m training.score models/${vars.corpus} corpus/${vars.corpus}/test.spacy metrics/${vars.corpus}
    deps: ["models/${vars.corpus}", "corpus/${vars.corpus}/test.spacy"]
    outputs: ["metrics/${vars.corpus}.json", "metrics/${vars.corpus}.html"]

  - name: package
    help: Build its wheel
    script:
      - python -m training.package models/${vars.corpus} packages
    deps: ["models/${vars.corpus}"]
    outputs: ["packages/zh_cws_${vars.corpus}-${vars.version}"]

  - name: upload
    help: Publish it to the Hugging Face Hub repository in vars.repo
    script:
      - python -m spacy_cws publish models/${vars.corpus} "${vars.repo}" ${vars.publish_flags}
    deps: ["models/${vars.corpus}"]
    outputs: []

  - name: fetch-open
    help: Download and check GCDT and the Universal Dependencies treebanks
    script:
      - python -m training.fetch "${vars.data}" gcdt ud --github ${vars.github}
      - python -m training.verify "${vars.data}" gcdt ud
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}/gcdt", "${vars.data}/ud"]
    no_skip: true

  - name: fetch-sighan
    help: Download and check the SIGHAN 2005 corpora, which are for research only
    script:
      - >-
        python -m training.fetch "${vars.data}" sighan2005 --github ${vars.github}
        --sighan-terms ${vars.sighan_terms}
      - python -m training.verify "${vars.data}" sighan2005
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}/sighan2005"]
    no_skip: true

  - name: fetch-embedded
    help: Download, prepare and check the open treebanks, word lists, Cantonese corpus and raw text
    script:
      - python -m training.fetch "${vars.data}" gcdt ud words cantonese raw --github ${vars.github}
      - python -m training.verify "${vars.data}" gcdt ud words cantonese raw
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}"]
    no_skip: true

  - name: train-teacher
    help: Fine-tune a pretrained encoder on the treebanks (needs the teacher extra)
    script:
      - python -m training.embedded.teach "${vars.data}" "${vars.work}" --rounds ${vars.teacher_rounds}
    deps: ["${vars.data}/gcdt", "${vars.data}/ud", "${vars.data}/words", "${vars.data}/cantonese"]
    outputs_no_cache: ["${vars.work}"]
    no_skip: true # it goes on from its own checkpoint

  - name: label-text
    help: Let that teacher segment the raw text (needs the teacher extra)
    script:
      - python -m training.embedded.label "${vars.data}" "${vars.work}"
    deps: ["${vars.data}/raw", "${vars.work}"]
    outputs_no_cache: ["${vars.work}"]
    no_skip: true # it goes on from the labels that it has

  - name: relabel-text
    help: Let the present embedded models segment the raw text, in the teacher's place
    script:
      - python -m training.embedded.relabel "${vars.data}" "${vars.work}"
    deps: ["${vars.data}/raw"]
    outputs_no_cache: ["${vars.work}"]
    no_skip: true # it goes on from the labels that it has

  - name: build-embedded
    help: Rebuild the embedded models default, gsd and coarse (needs the teacher extra)
    script:
      - python -m training.embedded.build "${vars.data}" "${vars.work}"
    deps: ["${vars.data}/gcdt", "${vars.data}/ud", "${vars.data}/words", "${vars.work}", training/embedded, training/own]
    outputs: [spacy_cws/data/models/default, spacy_cws/data/models/gsd, spacy_cws/data/models/coarse]

  - name: tagging-text
    help: Choose and cut the sentences that the tagging teachers label (needs the teacher extra)
    script:
      - python -m training.tagging.text "${vars.data}" "${vars.tagging_work}"
    deps: ["${vars.data}/raw", training/own]
    outputs_no_cache: ["${vars.tagging_work}/text"]

  - name: tagging-labels
    help: Let LAC, zh_core_web_md and the present models label them (needs the first two, as docs/projects.md explains)
    script:
      - >-
        "${vars.lac_python}" -m training.tagging.lac_teacher "${vars.tagging_work}"
      - python -m training.tagging.spacy_teacher "${vars.tagging_work}" --pipeline "${vars.spacy_teacher}"
      - python -m training.tagging.label_present "${vars.tagging_work}"
    deps: ["${vars.tagging_work}/text"]
    outputs_no_cache: ["${vars.tagging_work}/lac", "${vars.tagging_work}/spacy", "${vars.tagging_work}/present"]
    no_skip: true # it goes on from the labels that it has

  - name: tagging-bert
    help: Teach BERT those labels and the gold ones, and let it label the text again (needs the teacher extra)
    script:
      - python -m training.tagging.teach_bert "${vars.data}" "${vars.tagging_work}" --characters ${vars.bert_characters}
      - python -m training.tagging.label_bert "${vars.tagging_work}" --parts ${vars.bert_parts}
    deps: ["${vars.data}/ner", "${vars.tagging_work}/lac", "${vars.tagging_work}/spacy"]
    outputs_no_cache: ["${vars.tagging_work}/bert"]
    no_skip: true # it goes on from its own checkpoint

  - name: build-tagging
    help: Rebuild the embedded taggers and the embedded entity model (needs the teacher extra)
    script:
      - python -m training.tagging.build "${vars.data}" "${vars.tagging_work}"
    deps: ["${vars.data}/ner", "${vars.data}/words", "${vars.tagging_work}/bert", training/tagging, training/own]
    outputs: [spacy_cws/data/tagging]

  - name: adapt
    help: Make a model for the text in vars.raw_text, with no labelling of your own (needs the teacher extra)
    script:
      - >-
        python -m training.embedded.adapt "${vars.data}" "${vars.work}" "${vars.raw_text}" "${vars.domain_model}"
        --standard ${vars.domain_base}
    # spaCy would join a bare variable with a next path that starts with a variable, so the order matters.
    deps: ["${vars.work}/labels", "${vars.raw_text}"]
    outputs: ["${vars.domain_model}"]

  - name: fetch-words
    help: Download and check the word lists that a teacher reads
    script:
      - python -m training.fetch "${vars.data}" words --github ${vars.github}
      - python -m training.verify "${vars.data}" words
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}"]
    no_skip: true

  - name: teach-own-corpus
    help: Let BERT learn vars.own_corpus and label vars.raw_text, and train a model on both (needs the teacher extra)
    script:
      - >-
        python -m training.distil "${vars.data}" "${vars.work}" "${vars.own_corpus}" "${vars.raw_text}"
        "${vars.distilled_model}"
    deps: ["${vars.data}/words", "${vars.own_corpus}", training/distil, "${vars.raw_text}"]
    outputs: ["${vars.distilled_model}"]

  - name: reproduce-papers
    help: Rerun the papers' comparisons on PKU and MSR (needs the bench extra)
    script:
      - python -m training.papers "${vars.data}"
    deps: ["${vars.data}/sighan2005"]
    outputs: [docs/papers.md, docs/benchmarks.md, docs/images/trainers.png]
    no_skip: true

  - name: run-benchmarks
    help: Measure accuracy and speed beside other segmenters (needs the bench extra)
    script:
      - python -m benchmarks "${vars.data}"
    deps: ["${vars.data}/gcdt", "${vars.data}/ud", "${vars.data}/sighan2005", spacy_cws/data/models]
    outputs: [docs/benchmarks.md]
    no_skip: true

  - name: fetch-ner-pos
    help: Download and check GSDSimp and its Universal NER entities
    script:
      - python -m training.fetch "${vars.data}" gsdsimp ner --github ${vars.github}
      - python -m training.verify "${vars.data}" gsdsimp ner
    deps: [project.yml]
    outputs_no_cache: ["${vars.data}/ud", "${vars.data}/ner"]
    no_skip: true

  - name: convert-ner-pos
    help: Join tags and entities into .spacy files, and write a config for each tokenizer
    script:
      - python -m training.ner_pos prepare "${vars.data}" corpus/ner-pos
    deps: ["${vars.data}/ud", "${vars.data}/ner", training/configs/ner_pos.cfg]
    outputs: [corpus/ner-pos/gsd, corpus/ner-pos/jieba, corpus/ner-pos/char]

  - name: train-ner-pos-gsd
    help: Train spaCy's tagger and entity recognizer on the gsd model's words
    script:
      - >-
        python -m spacy train corpus/ner-pos/gsd/config.cfg --output models/ner-pos/gsd
        --training.max_steps ${vars.ner_pos_steps}
    deps: [corpus/ner-pos/gsd, spacy_cws/data/models/gsd]
    outputs: [models/ner-pos/gsd/model-best]

  - name: train-ner-pos-jieba
    help: Train them on jieba's words (needs the bench extra)
    script:
      - >-
        python -m spacy train corpus/ner-pos/jieba/config.cfg --output models/ner-pos/jieba
        --training.max_steps ${vars.ner_pos_steps}
    deps: [corpus/ner-pos/jieba]
    outputs: [models/ner-pos/jieba/model-best]

  - name: train-ner-pos-char
    help: Train them on characters
    script:
      - >-
        python -m spacy train corpus/ner-pos/char/config.cfg --output models/ner-pos/char
        --training.max_steps ${vars.ner_pos_steps}
    deps: [corpus/ner-pos/char]
    outputs: [models/ner-pos/char/model-best]

  - name: compare-ner-pos
    help: Score the three pipelines on the raw test text, and write their tables into docs/benchmarks.md
    script:
      - >-
        python -m training.ner_pos evaluate "${vars.data}" models/ner-pos metrics/ner-pos.json
        --split test --page docs/benchmarks.md
    deps: ["${vars.data}/ud", "${vars.data}/ner", models/ner-pos]
    outputs: [metrics/ner-pos.json, docs/benchmarks.md]

assets:
  # Universal Dependencies, CC BY-SA 4.0. GSD: Shen, McDonald, Zeman and Qi. GSDSimp: Qi and Yasuoka.
  # HK: Gerdes, Lee, Leung and Wong. CFL: Lee, Leung and Li.
  - dest: ${vars.data}/ud/zh_gsdsimp-ud-train.conllu
    url: ${vars.github}/${vars.upstream.gsdsimp}/zh_gsdsimp-ud-train.conllu
  - dest: ${vars.data}/ud/zh_gsdsimp-ud-dev.conllu
    url: ${vars.github}/${vars.upstream.gsdsimp}/zh_gsdsimp-ud-dev.conllu
    checksum: 07dd45d5dd196417d376fcd43d2757f6
  - dest: ${vars.data}/ud/zh_gsdsimp-ud-test.conllu
    url: ${vars.github}/${vars.upstream.gsdsimp}/zh_gsdsimp-ud-test.conllu
    checksum: 3d3cab8f5efb484a906c66b5a9985b0c
  - dest: ${vars.data}/ud/zh_gsd-ud-train.conllu
    url: ${vars.github}/${vars.upstream.gsd}/zh_gsd-ud-train.conllu
  - dest: ${vars.data}/ud/zh_gsd-ud-dev.conllu
    url: ${vars.github}/${vars.upstream.gsd}/zh_gsd-ud-dev.conllu
    checksum: 9440a5f66c7088baece3cfba1b34e884
  - dest: ${vars.data}/ud/zh_gsd-ud-test.conllu
    url: ${vars.github}/${vars.upstream.gsd}/zh_gsd-ud-test.conllu
    checksum: 808870cb61527968fb9d30af14c0be60
  - dest: ${vars.data}/ud/zh_hk-ud-test.conllu
    url: ${vars.github}/${vars.upstream.hk}/zh_hk-ud-test.conllu
    checksum: 73a7c440f1e8fbb5e2c7ea55bb982402
  - dest: ${vars.data}/ud/zh_cfl-ud-test.conllu
    url: ${vars.github}/${vars.upstream.cfl}/zh_cfl-ud-test.conllu
    checksum: 437aced0ff2a878d754fcfc9a04e399a

  # Universal NER, CC BY-SA 4.0: Mayhew et al. 2024.
  - dest: ${vars.data}/ner/zh_gsdsimp-ud-train.iob2
    url: ${vars.github}/${vars.upstream.ner}/zh_gsdsimp-ud-train.iob2
  - dest: ${vars.data}/ner/zh_gsdsimp-ud-dev.iob2
    url: ${vars.github}/${vars.upstream.ner}/zh_gsdsimp-ud-dev.iob2
  - dest: ${vars.data}/ner/zh_gsdsimp-ud-test.iob2
    url: ${vars.github}/${vars.upstream.ner}/zh_gsdsimp-ud-test.iob2

  # SIGHAN 2005, fetched only on request.
  - dest: ${vars.data}/sighan2005/pku_training.utf8
    url: ${vars.github}/${vars.upstream.sighan}/training/pku_training.utf8
    description: &sighan >-
      Second International Chinese Word Segmentation Bakeoff (Emerson 2005), by Peking University, Microsoft
      Research and City University of Hong Kong. Its site offers it for non-commercial research only; its README
      restricts it to the bakeoff and refers other uses to the providers. Do not ship a model trained on it.
    extra: true
  - dest: ${vars.data}/sighan2005/pku_training_words.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/pku_training_words.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/pku_test_gold.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/pku_test_gold.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/pku_test.utf8
    url: ${vars.github}/${vars.upstream.sighan}/testing/pku_test.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/pku_test.txt
    url: ${vars.github}/${vars.upstream.sighan}/testing/pku_test.txt
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/msr_training.utf8
    url: ${vars.github}/${vars.upstream.sighan}/training/msr_training.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/msr_training_words.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/msr_training_words.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/msr_test_gold.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/msr_test_gold.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/msr_test.utf8
    url: ${vars.github}/${vars.upstream.sighan}/testing/msr_test.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/msr_test.txt
    url: ${vars.github}/${vars.upstream.sighan}/testing/msr_test.txt
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/cityu_training_words.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/cityu_training_words.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/cityu_test_gold.utf8
    url: ${vars.github}/${vars.upstream.sighan}/gold/cityu_test_gold.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/cityu_test.utf8
    url: ${vars.github}/${vars.upstream.sighan}/testing/cityu_test.utf8
    description: *sighan
    extra: true
  - dest: ${vars.data}/sighan2005/cityu_test.txt
    url: ${vars.github}/${vars.upstream.sighan}/testing/cityu_test.txt
    description: *sighan
    extra: true

  # GCDT, Apache-2.0: Peng, Liu and Zeldes 2022. The wikiHow documents, whose text may be non-commercial, are
  # left out. The fetch commands join the others into gcdt/train.txt, dev.txt and test.txt.
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_aging.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_aging.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_governance.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_governance.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_iconicity.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_iconicity.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_rabies.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_rabies.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_socialized.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_socialized.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_supervision.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_supervision.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_taoist.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_taoist.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_academic_yun.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_academic_yun.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_bernoulli.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_bernoulli.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_chao.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_chao.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_emperor.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_emperor.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_galois.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_galois.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_hadid.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_hadid.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_higuchi.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_higuchi.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_jerome.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_jerome.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_bio_marbles.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_bio_marbles.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_cycle.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_cycle.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_exiderdome.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_exiderdome.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_falkvinge.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_falkvinge.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_game.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_game.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_graaf.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_graaf.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_ideal.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_ideal.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_keyman.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_keyman.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_interview_stardust.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_interview_stardust.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_apple.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_apple.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_bubble.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_bubble.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_estate.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_estate.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_five.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_five.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_hubei.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_hubei.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_kangle.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_kangle.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_tiktok.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_tiktok.conllu
  - dest: ${vars.data}/gcdt/conllu/train/gcdt_news_unemployment.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/train/gcdt_news_unemployment.conllu
  - dest: ${vars.data}/gcdt/conllu/dev/gcdt_academic_peoples.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/dev/gcdt_academic_peoples.conllu
  - dest: ${vars.data}/gcdt/conllu/dev/gcdt_bio_byron.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/dev/gcdt_bio_byron.conllu
  - dest: ${vars.data}/gcdt/conllu/dev/gcdt_interview_ward.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/dev/gcdt_interview_ward.conllu
  - dest: ${vars.data}/gcdt/conllu/dev/gcdt_news_famine.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/dev/gcdt_news_famine.conllu
  - dest: ${vars.data}/gcdt/conllu/test/gcdt_academic_dingzhen.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/test/gcdt_academic_dingzhen.conllu
  - dest: ${vars.data}/gcdt/conllu/test/gcdt_bio_dvorak.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/test/gcdt_bio_dvorak.conllu
  - dest: ${vars.data}/gcdt/conllu/test/gcdt_interview_wimax.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/test/gcdt_interview_wimax.conllu
  - dest: ${vars.data}/gcdt/conllu/test/gcdt_news_simplified.conllu
    url: ${vars.github}/${vars.upstream.gcdt}/test/gcdt_news_simplified.conllu
