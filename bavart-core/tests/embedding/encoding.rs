//! Fields added after the first release travel in both kinds of format, and only when in use.

use bavart_core::Settings;

fn bytes(settings: &Settings) -> Vec<u8> {
    postcard::to_allocvec(settings).unwrap()
}

fn extended() -> Settings {
    let mut settings = Settings::default();
    (settings.lags, settings.joint_every) = (5, 9);
    settings
}

#[test]
fn an_added_field_follows_the_marked_ones() {
    // The lags are the second byte. After the old fields come their value, a count and the field.
    let mut expected = bytes(&Settings::default());
    expected[1] = 0;
    expected.extend([5, 1, 9]);
    assert_eq!(bytes(&extended()), expected);
    expected.push(77);
    assert_eq!(postcard::from_bytes(&expected), Ok((extended(), 77u8)));
}

#[test]
fn fewer_added_fields_load_and_more_are_refused() {
    let mut marked = bytes(&Settings::default());
    marked[1] = 0;
    let load = |tail: &[u8]| postcard::from_bytes::<Settings>(&[&marked, tail].concat());
    assert_eq!(load(&[2, 0]), Ok(Settings::default()));
    assert!(load(&[2, 200, 0, 0, 0]).is_err());
    assert!(load(&[0, 0]).is_err(), "it is validated");
}

#[test]
fn json_names_an_added_field_only_when_it_is_used() {
    let plain = serde_json::to_value(Settings::default()).unwrap();
    assert!(plain.get("joint_every").is_none());
    let json = serde_json::to_value(extended()).unwrap();
    assert_eq!(
        (&json["lags"], &json["joint_every"]),
        (&5.into(), &9.into())
    );
    assert_eq!(
        serde_json::from_value::<Settings>(json).unwrap(),
        extended()
    );
}

/// This file imports neither of serde's traits.
#[test]
fn the_methods_need_no_import() {
    let tree = extended().serialize(serde_json::value::Serializer).unwrap();
    assert_eq!(Settings::deserialize(tree).unwrap(), extended());
}
