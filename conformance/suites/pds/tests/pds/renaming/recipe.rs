use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, Repo};

/// The old name.
#[derive(Lexicon)]
#[lexicon(id = "com.example.memo", record, key = "tid")]
pub struct Memo {
    pub text: String,
    #[lexicon(extra)]
    pub extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.note", record, key = "tid")]
pub struct Note {
    pub text: String,
    #[lexicon(extra)]
    pub extra: Extra,
}

impl From<Memo> for Note {
    fn from(memo: Memo) -> Note {
        Note { text: memo.text, extra: memo.extra }
    }
}

/// A record under either name. Give it to `firehose`, `jetstream` or `download`.
#[derive(Lexicon)]
pub enum EitherName {
    Memo(Memo),
    Note(Note),
}

impl From<EitherName> for Note {
    fn from(record: EitherName) -> Note {
        match record {
            EitherName::Memo(memo) => memo.into(),
            EitherName::Note(note) => note,
        }
    }
}

/// Moves each valid memo to a note at the same key, and gives the URIs of those that are not valid.
pub async fn move_memos(repo: &Repo) -> Result<Vec<AtUri>, Box<dyn std::error::Error>> {
    let mut invalid = Vec::new();
    let mut commit = repo.commit().await?;
    let mut memos = repo.list::<Memo>();
    while let Some(item) = memos.next().await {
        let memo = match item {
            Ok(memo) => memo,
            Err(Error::InvalidRecord { uri, .. }) => {
                invalid.push(uri);
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        let note = Note::from(memo.record);
        let batch = repo.batch().create_at(&memo.key, &note).delete::<Memo>(&memo.key);
        commit = batch.if_commit(commit).apply().await?.commit.ok_or("the PDS named no commit")?;
    }
    Ok(invalid)
}
